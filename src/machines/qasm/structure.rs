//! The names of structures, and the operations that work on all four kinds.

use std::fmt;

use super::storage::{Pool, Queue, Stack, StorageError, Tape};
use crate::machine::{Allowance, Limits, Memory, Place, PoolLimits};

/// Each kind has the instances A to Z.
pub(super) const INSTANCES: u8 = 26;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Stack,
    Queue,
    Tape,
    Pool,
}

impl Kind {
    pub const ALL: [Self; 4] = [Self::Stack, Self::Queue, Self::Tape, Self::Pool];

    pub fn letter(self) -> char {
        ['S', 'Q', 'T', 'M'][self as usize]
    }

    pub fn noun(self) -> &'static str {
        ["stack", "queue", "tape", "memory pool"][self as usize]
    }

    /// Its section in a limits file.
    pub fn section(self) -> &'static str {
        ["stacks", "queues", "tapes", "memory"][self as usize]
    }

    pub fn instance(self, instance: u8) -> Structure {
        Structure { kind: self, instance }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Structure {
    pub kind: Kind,
    pub instance: u8,
}

impl Structure {
    /// One more than the greatest region id of a structure.
    pub const REGIONS: usize = Kind::ALL.len() * INSTANCES as usize;

    pub fn parse(name: &str) -> Option<Self> {
        let &[letter, instance @ b'A'..=b'Z'] = name.as_bytes() else { return None };
        Some(Kind::ALL.into_iter().find(|kind| kind.letter() == char::from(letter))?.instance(instance - b'A'))
    }

    pub fn from_region(id: usize) -> Option<Self> {
        Some(Kind::ALL.get(id / usize::from(INSTANCES))?.instance((id % usize::from(INSTANCES)) as u8))
    }

    #[inline(always)]
    pub fn region(self) -> usize {
        self.kind as usize * usize::from(INSTANCES) + usize::from(self.instance)
    }

    #[inline(always)]
    pub fn place(self, index: i64) -> Place {
        Place::Cell { region: self.region(), index }
    }
}

impl fmt::Display for Structure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.kind.letter(), char::from(b'A' + self.instance))
    }
}

/// What `stat` finds.
#[derive(Default)]
pub(super) struct Status {
    enabled: bool,
    read_only: bool,
    capacity: u32,
    pub size: u32,
    /// A tape's head, left end and right end.
    pub positions: [u32; 3],
}

impl Status {
    #[inline(always)]
    pub fn values(&self) -> [u32; 9] {
        let flags = [self.enabled, self.size > 0, self.size == self.capacity, !self.read_only].map(u32::from);
        let [enabled, available, full, writable] = flags;
        let [head, left, right] = self.positions;
        [enabled, available, full, writable, self.capacity, self.size, head, left, right]
    }
}

/// All of a machine's structures. Only the enabled ones exist, so an index out of range is a disabled one.
#[derive(Clone)]
pub(super) struct Structures {
    pub stacks: Vec<Stack>,
    pub queues: Vec<Queue>,
    pub tapes: Vec<Tape>,
    pub pools: Vec<Pool>,
    pub allowance: Allowance,
    /// The configured capacities of stacks, queues and tapes, which `stat` reports for disabled ones too.
    capacities: [u32; 3],
    pool_limits: PoolLimits,
}

/// The enabled structure with this number.
#[inline(always)]
pub(super) fn enabled<T>(bank: &mut [T], instance: u8) -> Result<&mut T, StorageError> {
    bank.get_mut(usize::from(instance)).ok_or(StorageError::Disabled)
}

impl Structures {
    pub fn new(limits: &Limits) -> Self {
        let pools = &limits.pools;
        let pool = |(capacity, read_only)| Pool { memory: Memory::default(), capacity, read_only };
        Self {
            stacks: vec![Stack::new(limits.stacks.capacity); limits.stacks.instances.into()],
            queues: vec![Queue::new(limits.queues.capacity); limits.queues.instances.into()],
            tapes: vec![Tape::new(limits.tapes.capacity); limits.tapes.instances.into()],
            pools: pools.capacities.into_iter().zip(pools.read_only).take(pools.instances.into()).map(pool).collect(),
            allowance: Allowance::new(limits.max_memory.unwrap_or(Limits::DEFAULT_MAX_MEMORY)),
            capacities: [limits.stacks.capacity, limits.queues.capacity, limits.tapes.capacity],
            pool_limits: pools.clone(),
        }
    }

    /// Empties them all, and keeps their room.
    pub fn clear(&mut self) {
        self.stacks.iter_mut().for_each(Stack::clear);
        self.queues.iter_mut().for_each(Queue::clear);
        self.tapes.iter_mut().for_each(Tape::clear);
        self.allowance.used = 0;
        // A swap takes a pool's limits along with its cells.
        for (number, pool) in self.pools.iter_mut().enumerate() {
            pool.memory.clear();
            pool.capacity = self.pool_limits.capacities[number];
            pool.read_only = self.pool_limits.read_only[number];
        }
    }

    pub fn count(&self, kind: Kind) -> u8 {
        [self.stacks.len(), self.queues.len(), self.tapes.len(), self.pools.len()][kind as usize] as u8
    }

    /// The enabled pool with this number, if it has a cell at `address`.
    #[inline(always)]
    pub fn pool(&self, instance: u8, address: u32) -> Result<&Pool, StorageError> {
        let pool = self.pools.get(usize::from(instance)).ok_or(StorageError::Disabled)?;
        if address < pool.capacity {
            Ok(pool)
        } else {
            Err(StorageError::NoSuchCell { address, capacity: pool.capacity })
        }
    }

    /// The top of a stack, the front of a queue or else the cell under a tape's head, and its index.
    #[inline(always)]
    pub fn cell(&mut self, Structure { kind, instance }: Structure) -> Result<(i64, &mut u32), StorageError> {
        Ok(match kind {
            Kind::Stack => {
                let stack = enabled(&mut self.stacks, instance)?;
                (i64::from(stack.len) - 1, stack.top()?)
            }
            Kind::Queue => {
                let queue = enabled(&mut self.queues, instance)?;
                (queue.ring.front as i64, queue.ring.first().ok_or(StorageError::Empty)?)
            }
            Kind::Tape | Kind::Pool => {
                let tape = enabled(&mut self.tapes, instance)?;
                (tape.position(tape.head), &mut tape.cells[tape.head])
            }
        })
    }

    /// Changes a cell from outside. The index just past the end of a stack, queue or tape adds a cell there.
    /// `None` means that there is no such cell.
    pub fn set(&mut self, structure: Structure, index: i64, value: u32) -> Option<Result<(), StorageError>> {
        let instance = usize::from(structure.instance);
        let allowance = &mut self.allowance;
        match structure.kind {
            Kind::Stack => self.stacks.get_mut(instance)?.set(index, value, allowance),
            Kind::Queue => self.queues.get_mut(instance)?.set(index, value, allowance),
            Kind::Tape => self.tapes.get_mut(instance)?.set(index, value, allowance),
            Kind::Pool => {
                let pool = self.pools.get_mut(instance)?;
                let address = u32::try_from(index).ok().filter(|&address| address < pool.capacity)?;
                Some(pool.memory.cell(address, allowance).map(|cell| *cell = value).map_err(StorageError::OutOfMemory))
            }
        }
    }

    /// Exchanges two enabled structures.
    pub fn swap(&mut self, kind: Kind, first: u8, second: u8) {
        let first = usize::from(first);
        let second = usize::from(second);
        match kind {
            Kind::Stack => self.stacks.swap(first, second),
            Kind::Queue => self.queues.swap(first, second),
            Kind::Tape => self.tapes.swap(first, second),
            Kind::Pool => self.pools.swap(first, second),
        }
    }

    #[inline(always)]
    pub fn status(&self, structure: Structure) -> Status {
        let instance = usize::from(structure.instance);
        let sized = |capacity, size| Status { enabled: true, capacity, size, ..Status::default() };
        let status = match structure.kind {
            Kind::Stack => self.stacks.get(instance).map(|stack| sized(stack.capacity, stack.len)),
            Kind::Queue => self.queues.get(instance).map(|queue| sized(queue.capacity, queue.ring.len() as u32)),
            Kind::Tape => self.tapes.get(instance).map(|tape| Status {
                positions: [tape.head, tape.leftmost, tape.rightmost].map(|index| tape.position(index) as u32),
                ..sized(tape.capacity, tape.len())
            }),
            Kind::Pool => {
                let status = |pool: &Pool| Status { read_only: pool.read_only, ..sized(pool.capacity, pool.capacity) };
                self.pools.get(instance).map(status)
            }
        };
        status.unwrap_or_else(|| match self.capacities.get(structure.kind as usize) {
            Some(&capacity) => Status { capacity, ..Status::default() },
            None => Status {
                capacity: self.pool_limits.capacities[instance],
                read_only: self.pool_limits.read_only[instance],
                ..Status::default()
            },
        })
    }
}
