//! `cogbox image`.

use image::{ColorType, DynamicImage, ImageBuffer, Luma, Rgba};

use crate::common::Sandbox;

fn gradient() -> DynamicImage {
    let pixel = |x: u32, y: u32| Rgba([x * 9001, y * 7919, 65535 - x * y * 997, 30000 + x].map(|sample| sample as u16));
    ImageBuffer::from_fn(7, 5, pixel).into()
}

#[test]
fn an_empty_program_keeps_every_kind_of_picture_exactly() {
    let (sandbox, deep) = (Sandbox::with(&[("p.qasm", "")]), gradient());
    let shallow: [DynamicImage; 4] =
        [deep.to_luma8().into(), deep.to_luma_alpha8().into(), deep.to_rgb8().into(), deep.to_rgba8().into()];
    let pngs = shallow.iter().cloned().chain([deep.to_luma16().into(), deep.to_rgb16().into(), deep.clone()]);
    for (picture, format) in pngs.map(|it| (it, "png")).chain(shallow[2..].iter().map(|it| (it.clone(), "bmp"))) {
        picture.save(sandbox.path(&format!("in.{format}"))).unwrap();
        sandbox.run(&format!("cogbox image p.qasm -i in.{format} -o out.{format}")).output();
        assert_eq!(image::open(sandbox.path(&format!("out.{format}"))).unwrap(), picture);
    }
}

#[test]
fn jpeg_both_ways() {
    let sandbox = Sandbox::with(&[("p.qasm", "")]);
    gradient().to_rgb16().save(sandbox.path("deep.png")).unwrap();
    gradient().save(sandbox.path("alpha.png")).unwrap();
    sandbox.run("cogbox image p.qasm -i deep.png -o a.JPG && cogbox image p.qasm -i a.JPG -o b.png").output();
    let picture = image::open(sandbox.path("b.png")).unwrap();
    assert_eq!((picture.width(), picture.height(), picture.color()), (7, 5, ColorType::Rgb8));
    sandbox.run("cogbox image p.qasm -i alpha.png -o a.jpg").says(2, "alpha channel");
}

#[test]
fn the_example_blurs() {
    let sandbox = Sandbox::new().copy("examples/qasm");
    ImageBuffer::<Luma<u8>, _>::from_raw(4, 2, vec![0, 200, 0, 0, 100, 0, 0, 40])
        .unwrap()
        .save(sandbox.path("in.png"))
        .unwrap();
    sandbox.run("cogbox image examples/qasm/blur.qasm -i in.png -o out.png").output();
    assert_eq!(image::open(sandbox.path("out.png")).unwrap().as_bytes(), [50, 100, 50, 0, 75, 25, 10, 30]);
}

#[test]
fn the_final_size_counts_and_a_failure_writes_nothing() {
    let programs = [("crop.qasm", "set W 2\nset H 1\nset C 1"), ("grow.qasm", "inc W"), ("fault.qasm", "terminate")];
    let sandbox = Sandbox::with(&programs);
    gradient().save(sandbox.path("in.png")).unwrap();
    sandbox.run("cogbox image grow.qasm -i in.png -o out.png").says(1, "more than MA holds");
    sandbox.run("cogbox image fault.qasm -i in.png -o out.png").says(1, "gave up");
    sandbox.run("cogbox image crop.qasm -i crop.qasm -o out.png").says(2, "as a PNG, JPEG or BMP");
    sandbox.run("cogbox image crop.qasm -i in.png -o out.gif").says(2, "end it with .png");
    sandbox.run("cogbox image crop.qasm -i in.png -o in.png").says(2, "will not write");
    assert!(!sandbox.path("out.png").exists());
    sandbox.run("cogbox image crop.qasm -i in.png -o out.png").output();
    let picture = image::open(sandbox.path("out.png")).unwrap();
    assert_eq!((picture.width(), picture.height(), picture.color()), (2, 1, ColorType::L16));
}

#[test]
fn a_picture_that_is_cut_short_is_refused() {
    let sandbox = Sandbox::with(&[("p.qasm", "")]);
    let noise = ImageBuffer::from_fn(64, 64, |x, y| image::Rgb([(x * y * 31) as u8, (x * 97) as u8, (y * y) as u8]));
    for format in ["jpg", "png", "bmp"] {
        let name = format!("in.{format}");
        noise.save(sandbox.path(&name)).unwrap();
        let mut whole = std::fs::read(sandbox.path(&name)).unwrap();
        if format == "jpg" {
            // A segment with an end marker inside it, as a thumbnail has.
            whole.splice(2..2, [0xFF, 0xEF, 0, 4, 0xFF, 0xD9]);
        }
        for length in [whole.len() / 2, whole.len() - 30] {
            sandbox.write(&name, &whole[..length]);
            sandbox.run(&format!("cogbox image p.qasm -i {name} -o cut.png")).says(2, &name);
        }
        sandbox.write(&name, [&whole[..], b"cameras add data here"].concat());
        sandbox.run(&format!("cogbox image p.qasm -i {name} -o whole.png")).output();
    }
    assert!(!sandbox.path("cut.png").exists());
}
