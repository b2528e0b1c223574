//! The space-time diagram of a Turing machine: the tape across, and time downwards.

use tiny_vm::__private::TapeSnapshot;

/// The most pixels each way, and so the most that is ever kept.
const SIDE: usize = 1024;
/// The most pixels each way for one square of a short run.
const LARGEST_SQUARE: usize = 16;
/// The most squares that are mixed into the colour of one pixel.
const MOST_MIXED: i64 = 15;

type Colour = [u8; 3];
const BLANK: Colour = [255, 255, 255];
const HEAD: Colour = [230, 30, 30];

fn colour(symbol: u32) -> Colour {
    const FIRST: [Colour; 8] = [
        BLANK,
        [30, 30, 40],
        [0, 114, 178],
        [240, 190, 40],
        [0, 158, 115],
        [86, 180, 233],
        [150, 90, 190],
        [150, 150, 150],
    ];
    // The rest are spread about, with too little red to pass for the head or a blank.
    let [red, green, blue, _] = symbol.wrapping_mul(0x9e37_79b9).to_be_bytes();
    FIRST.get(symbol as usize).copied().unwrap_or([red / 2, green, blue])
}

fn mixed(colours: impl Iterator<Item = Colour>) -> Colour {
    let (sums, count) = colours.fold(([0; 3], 0), |(sums, count), colour| {
        ([0, 1, 2].map(|part| sums[part] + u32::from(colour[part])), count + 1)
    });
    sums.map(|sum| (sum / count.max(1)) as u8)
}

/// The tape at one moment, with `1 << shift` squares to a colour.
struct Row {
    shift: u32,
    first: i64,
    colours: Vec<Colour>,
    head: i64,
}

impl Row {
    fn of(moment: &TapeSnapshot) -> Self {
        let last = moment.first + moment.symbols.len() as i64 - 1;
        let shift = (0..)
            .find(|&shift| (last >> shift) - (moment.first >> shift) < SIDE as i64)
            .unwrap_or(0);
        let at = |square: i64| {
            usize::try_from(square - moment.first)
                .ok()
                .and_then(|place| moment.symbols.get(place))
                .map_or(BLANK, |&symbol| colour(symbol))
        };
        let column = |column: i64| {
            mixed((column << shift..).take(MOST_MIXED.min(1 << shift) as usize).map(at))
        };
        let first = moment.first >> shift;
        Self {
            shift,
            first,
            colours: (first..=last >> shift).map(column).collect(),
            head: moment.head,
        }
    }

    /// The colour of a column of `1 << shift` squares, which is no finer than its own.
    fn at(&self, column: i64, shift: u32) -> Colour {
        let own = |column: i64| {
            usize::try_from(column - self.first)
                .ok()
                .and_then(|place| self.colours.get(place))
                .map_or(BLANK, |&colour| colour)
        };
        let coarser = shift - self.shift;
        mixed((column << coarser..).take(MOST_MIXED.min(1 << coarser) as usize).map(own))
    }
}

/// Keeps every moment until there are too many, then every second, then every fourth.
pub struct Diagram {
    rows: Vec<Row>,
    stride: u64,
    moments: u64,
}

impl Diagram {
    pub fn new() -> Self {
        Self { rows: Vec::new(), stride: 1, moments: 0 }
    }

    #[inline]
    pub fn add(&mut self, moment: &TapeSnapshot) {
        if self.moments & (self.stride - 1) == 0 {
            if self.rows.len() == SIDE {
                self.rows = self.rows.drain(..).step_by(2).collect();
                self.stride *= 2;
            }
            self.rows.push(Row::of(moment));
        }
        self.moments += 1;
    }

    pub fn png(&self) -> Result<Vec<u8>, png::EncodingError> {
        // The part of the tape that is in use only grows.
        let (shift, first, columns) =
            self.rows.last().map_or((0, 0, 1), |row| (row.shift, row.first, row.colours.len()));
        let [across, down] =
            [columns, self.rows.len().max(1)].map(|count| (SIDE / count).clamp(1, LARGEST_SQUARE));
        let width = columns * across;
        let height = self.rows.len().max(1) * down;
        let mut pixels = vec![BLANK; width * height];
        for (row, lines) in self.rows.iter().zip(pixels.chunks_mut(width * down)) {
            let colours: Vec<_> = (first..)
                .take(columns)
                .flat_map(|column| std::iter::repeat_n(row.at(column, shift), across))
                .collect();
            // Where there is room, the symbol shows around the head.
            let left = usize::try_from((row.head >> shift) - first).unwrap_or(0) * across;
            let mark = if across < 3 {
                left.saturating_sub(1)..width.min(left + 2)
            } else {
                left + across / 4..left + across - across / 4
            };
            for (place, line) in lines.chunks_mut(width).enumerate() {
                line.copy_from_slice(&colours);
                if (down / 4..down - down / 4).contains(&place)
                    && let Some(mark) = line.get_mut(mark.clone())
                {
                    mark.fill(HEAD);
                }
            }
        }

        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(pixels.as_flattened())?;
        writer.finish()?;
        Ok(bytes)
    }
}
