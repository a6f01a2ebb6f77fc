// A statement. It is built as elements, never parsed as HTML, so whatever a stranger writes in it stays text.

import { Marked, type MarkedToken, type Token, type Tokens } from "marked";
import { type ComponentChildren, createContext, type JSX } from "preact";
import { useContext, useMemo, useState } from "preact/hooks";

/** Some texts take a Markdown reader very long. One beyond this, without its pictures, is shown as it is written. */
const MAX_CHARACTERS = 50_000;
const PICTURE = /^data:image\/(png|jpeg|gif|webp|svg\+xml);/;
/** A picture that is written into the text, as the address of an image or of a reference. */
const WRITTEN_PICTURE = /(?<=\]\(<?|\]: {0,3}<?)data:image\/[a-z+]+;base64,[\w+/=]{500,}/g;
const ENTITY = /&(\w{2,32}|#\d{1,7}|#x[\da-f]{1,6});/gi;
/** TeX between dollars. Prices and the registers of MIPS have a space before the second one, or a word after it. */
const FORMULA = /^(\$\$[^$]+\$\$|\$[^\s$`](?:[^$\n`]*[^\s$`])?\$(?!\w))/;

/** A formula is shown as it is written, since Markdown would take its `*`, `_` and `\` for its own. */
const READER = new Marked({
  extensions: [
    {
      name: "formula",
      level: "inline",
      start: (text) => text.indexOf("$"),
      tokenizer(text) {
        const raw = FORMULA.exec(text)?.[0];
        return raw ? { type: "codespan", raw, text: raw } : undefined;
      },
    },
  ],
});

/** The `data:` address that each of the statement's addresses stands for. */
const Pictures = createContext(new Map<string, string>());

interface Props {
  text: string;
  /** It stands above already, so a first heading that says the same is left out. */
  title: string;
  pictures: Record<string, string>;
}

export function Markdown({ text, title, pictures }: Props): JSX.Element {
  const content = useMemo(() => {
    const addresses = new Map(Object.entries(pictures));
    const words = text.replace(WRITTEN_PICTURE, (picture) => {
      const address = `data:…${addresses.size}`;
      addresses.set(address, picture);
      return address;
    });
    try {
      if (words.length <= MAX_CHARACTERS) {
        const tokens = withoutTitle(READER.lexer(words), title);
        return <Pictures.Provider value={addresses}>{render(tokens)}</Pictures.Provider>;
      }
    } catch {
      // It is nested too deeply.
    }
    return <pre>{words}</pre>;
  }, [text, title, pictures]);
  return <div class="statement">{content}</div>;
}

function withoutTitle(tokens: Token[], title: string): Token[] {
  const first = tokens.find(({ type }) => type !== "space");
  return tokens.filter(
    (token) =>
      !(token === first && token.type === "heading" && (token.text === title || token.raw.trim() === `# ${title}`)),
  );
}

/** The page makes no request, so only a picture that has come with the statement is shown. */
function Picture({ href, text }: { href: string; text: string }): ComponentChildren {
  const address = useContext(Pictures).get(href) ?? href;
  const [hasFailed, setFailed] = useState(false);
  if (hasFailed) return `[${text || "picture"}: it is damaged, or this site blocks it]`;
  if (!PICTURE.test(address)) return link(href, `[${text || "picture"}]`);
  return <img src={address} alt={text} onError={() => setFailed(true)} />;
}

/** The browser knows them all, and is given nothing but the entity. */
function character(entity: string): string {
  return new DOMParser().parseFromString(`<p>${entity}`, "text/html").body.textContent ?? entity;
}

function render(tokens: Token[] = []): ComponentChildren {
  return tokens.map((token) => element(token as MarkedToken));
}

function element(token: MarkedToken): ComponentChildren {
  switch (token.type) {
    case "heading":
      return token.depth <= 2 ? <h3>{render(token.tokens)}</h3> : <h3 class="minor">{render(token.tokens)}</h3>;
    case "paragraph":
      return <p>{render(token.tokens)}</p>;
    case "blockquote":
      return <blockquote>{render(token.tokens)}</blockquote>;
    case "code":
      return <pre>{token.text}</pre>;
    case "list": {
      const items = token.items.map((item, position) => <li key={position}>{render(item.tokens)}</li>);
      return token.ordered ? <ol start={token.start || 1}>{items}</ol> : <ul>{items}</ul>;
    }
    case "table":
      return table(token);
    case "hr":
      return <hr />;
    case "br":
      return <br />;
    case "strong":
      return <strong>{render(token.tokens)}</strong>;
    case "em":
      return <em>{render(token.tokens)}</em>;
    case "del":
      return <del>{render(token.tokens)}</del>;
    case "codespan":
      return <code>{token.text}</code>;
    case "link":
      return link(token.href, render(token.tokens));
    case "image":
      return <Picture href={token.href} text={token.text} />;
    case "text":
      return token.tokens ? render(token.tokens) : token.text.replace(ENTITY, character);
    case "escape":
      return token.text;
    case "html":
      return token.block ? <p>{token.raw}</p> : token.raw;
    case "space":
    case "def":
      return null;
    default:
      return token.raw;
  }
}

function link(href: string, content: ComponentChildren): ComponentChildren {
  if (!/^(https?:\/\/|mailto:)/i.test(href)) return content;
  return (
    <a href={href} title={href} target="_blank" rel="noreferrer">
      {content}
    </a>
  );
}

function table({ header, rows }: Tokens.Table): JSX.Element {
  const cells = (row: Tokens.TableCell[], Cell: "th" | "td"): JSX.Element[] =>
    row.map(({ tokens, align }, position) => (
      <Cell key={position} style={{ textAlign: align ?? "left" }}>
        {render(tokens)}
      </Cell>
    ));
  return (
    <table>
      <thead>
        <tr>{cells(header, "th")}</tr>
      </thead>
      <tbody>
        {rows.map((row, position) => (
          <tr key={position}>{cells(row, "td")}</tr>
        ))}
      </tbody>
    </table>
  );
}
