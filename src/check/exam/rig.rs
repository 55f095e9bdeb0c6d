//! Draws cases with a submission, and reads back each fetch and its weight.
//!
//! A block of 2×2 pixels is drawn many times along a row, each time on the next [`Task`].

use anyhow::Result;
use nalgebra_glm::Vec3;

use super::cases::{Case, Purpose, TestTexture};
use super::instrument;
use super::sample::{self, Fetch, Observation, Sample, Trial};
use super::task::{FetchReply, Reply, Task};
use super::transfer::Transfer;
use crate::check::tolerances;
use crate::host::gl::{
    DrawState, Gl, Mesh, MinFilter, Program, Rect, Sampling, Target, TexelFormat, Texture,
};
use crate::host::mode::Classic;
use crate::host::scene::{self, Matrices, Vertex};
use crate::images::Size;
use crate::shading::{BannedCall, MAX_ROUNDS, MODE_UNIFORMS, ShaderPair};
use crate::text;

/// The most fetches in one pixel that are followed. Mode 8 needs 128.
pub const MAX_FETCHES: usize = 1024;
/// The time for a block grows with the square of its fetches, so a case gets as many blocks as
/// share about this many.
const FETCHES_A_CASE: usize = 64;

/// Each banned call takes a task. No answer to the assignment has nearly this many.
const MAX_BANNED_CALLS: usize = 256;

pub struct Rig {
    gl: Gl,
    program: Program,
    /// The test textures, in the order of [`TestTexture::ALL`].
    textures: Vec<Texture>,
    banned_calls: Vec<BannedCall>,
    /// A uniform that is given the mode although no host would.
    pub stand_in: Option<String>,
}

/// One block of a case, drawn on so many tasks side by side.
#[derive(Clone, Copy)]
struct Row<'a> {
    case: &'a Case,
    block: usize,
    tasks: usize,
}

/// What each task drew, for each of a row's four pixels.
type Replies<R> = [Vec<R>; 4];

struct TracedBlock {
    /// The index of its trial, and its own index within that trial's case.
    trial: usize,
    block: usize,
    noise: Replies<Reply>,
    fetches: Replies<FetchReply>,
}

impl Rig {
    pub fn new(gl: &Gl, pair: &ShaderPair) -> Result<Self> {
        let program = instrument::for_exam(gl, pair).map_err(|error| {
            text!(
                "it compiles, but not with the checker's additions",
                "它能编译，但加上检查代码后不能"
            )
            .because(&error.text)
        })?;
        let textures = TestTexture::ALL.into_iter().map(|texture| noise_texture(gl, texture));
        let mut banned_calls = pair.fragment.banned_calls();
        banned_calls.truncate(MAX_BANNED_CALLS);
        Ok(Self {
            gl: gl.clone(),
            program,
            textures: textures.collect::<Result<_>>()?,
            banned_calls,
            stand_in: None,
        })
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The calls that [`Trial::banned`] holds indices of.
    pub fn banned_calls(&self) -> &[BannedCall] {
        &self.banned_calls
    }

    pub fn observe(&self, mode: Classic, cases: &[Case]) -> Result<Observation> {
        self.select(&self.program, mode);
        let cases: Vec<&Case> = cases.iter().filter(|case| case.applies_to(mode)).collect();
        let mut trials = self.summarise(&cases)?;
        let blocks = self.trace(&trials)?;
        let transfer = fit_transfer(&trials, &blocks);
        add_samples(&mut trials, &blocks, transfer);
        self.redraw_rare_failures(&mut trials, transfer)?;
        Ok(Observation { trials, is_encoded: transfer != Transfer::None })
    }

    /// A probe can land on a whole texel position by chance, and a slip that shows only there is
    /// no mistake. Nor are weights that were read from copies on both sides of it. So where few cases
    /// fail, each is drawn again a hair to one side.
    fn redraw_rare_failures(&self, trials: &mut [Trial], transfer: Transfer) -> Result<()> {
        let is_settled = trials.iter().any(|trial| trial.endless_loop.is_some());
        let is_good = |t: &Trial| t.is_sound() && (transfer != Transfer::None || t.is_linear());
        let mut failed: Vec<&mut Trial> =
            trials.iter_mut().filter(|t| t.case.is_main() && !is_good(t)).collect();
        if is_settled || !(1..=tolerances::CASES_HIT_BY_CHANCE).contains(&failed.len()) {
            return Ok(());
        }
        let moved: Vec<Case> = failed.iter().map(|trial| trial.case.moved_by_a_hair()).collect();
        let mut again = self.summarise(&moved.iter().collect::<Vec<_>>())?;
        let blocks = self.trace(&again)?;
        add_samples(&mut again, &blocks, transfer);
        for (first, second) in failed.iter_mut().zip(again) {
            if is_good(&second) {
                **first = second;
            }
        }
        Ok(())
    }

    /// The four colours of each case's first block on random texels. A `program` that is not the
    /// rig's own reads them from real textures.
    pub fn colors_on_noise(
        &self,
        program: &Program,
        mode: Classic,
        cases: &[&Case],
    ) -> Result<Vec<[Vec3; 4]>> {
        self.select(program, mode);
        let rows: Vec<Row> = cases.iter().map(|&case| Row { case, block: 0, tasks: 1 }).collect();
        let replies: Vec<Replies<Reply>> = self.draw(program, &rows, Task::Noise)?;
        Ok(replies.into_iter().map(|block| block.map(|pixel| pixel[0].color)).collect())
    }

    fn select(&self, program: &Program, mode: Classic) {
        let number = mode.number();
        program.set_matrices(&Matrices::identity());
        for name in MODE_UNIFORMS {
            program.set(name, number);
        }
        if let Some(name) = &self.stand_in {
            program.set(name, number).set(name, number as u32).set(name, number as f32);
        }
    }

    /// The first pass: each case on whole textures. The trials have no samples yet.
    fn summarise(&self, cases: &[&Case]) -> Result<Vec<Trial>> {
        let tasks = Task::summary(self.banned_calls.len());
        self.program.expect_work(2 * MAX_ROUNDS);
        let mut trials: Vec<Trial> = Vec::new();
        // In growing batches, since an endless loop makes each case slow and settles the mode.
        while trials.len() < cases.len() {
            let batch = cases[trials.len()..].iter().take(4 * trials.len() + 1);

            let rows: Vec<Row> =
                batch.map(|&case| Row { case, block: 0, tasks: tasks.len() }).collect();
            for (row, [first_pixel, ..]) in
                rows.iter().zip(self.draw(&self.program, &rows, tasks[0])?)
            {
                trials.push(summarised(row.case, &first_pixel, &self.banned_calls));
            }
            if trials.iter().any(|trial| trial.endless_loop.is_some() && trial.case.is_main()) {
                break;
            }
        }
        Ok(trials)
    }

    /// The second pass counts the fetches of every pixel, and the third follows each of them.
    fn trace(&self, trials: &[Trial]) -> Result<Vec<TracedBlock>> {
        let mut owners = Vec::new();
        let mut rows = Vec::new();
        for (index, trial) in trials.iter().enumerate() {
            for block in 0..blocks_to_trace(trial) {
                owners.push(index);
                rows.push(Row { case: &trial.case, block, tasks: 1 });
            }
        }
        // Only the cases that are drawn count. One that is too heavy to trace would cut the frame
        // into dozens of strips, and every strip transforms all the vertices again.
        self.program.expect_work(owners.iter().map(|&i| trials[i].work()).max().unwrap_or(1));
        let noises: Vec<Replies<Reply>> = self.draw(&self.program, &rows, Task::Noise)?;
        for (row, noise) in rows.iter_mut().zip(&noises) {
            let most_fetches = noise.iter().flatten().map(|reply| reply.note).max().unwrap_or(0);
            row.tasks = most_fetches.min(MAX_FETCHES);
        }
        let traces = self.draw(&self.program, &rows, Task::Fetch(0))?;

        let mut blocks = Vec::new();
        for (i, (noise, fetches)) in noises.into_iter().zip(traces).enumerate() {
            blocks.push(TracedBlock { trial: owners[i], block: rows[i].block, noise, fetches });
        }
        Ok(blocks)
    }

    fn draw<R: From<[f32; 4]>>(
        &self,
        program: &Program,
        rows: &[Row],
        first_task: Task,
    ) -> Result<Vec<Replies<R>>> {
        let most_tasks = rows.iter().map(|row| row.tasks).max().unwrap_or(0);
        let used = Size::new(2 * most_tasks.max(1) as u32, 2 * rows.len().max(1) as u32);
        // Powers of two, so that the corners are exact in clip space.
        let frame = Size::new(used.width.next_power_of_two(), used.height.next_power_of_two());
        let target = Target::offscreen(&self.gl, frame, TexelFormat::Rgba32F)?;
        target.clear([f32::NAN; 4], None);
        program.set("texfilterFirstTask", first_task.number());
        for (test_texture, texture) in TestTexture::ALL.into_iter().zip(&self.textures) {
            let mut triangles = Vec::new();
            for (y, row) in rows.iter().enumerate() {
                if row.case.texture == test_texture {
                    triangles.extend(row.triangles(y, frame));
                }
            }
            texture.bind(0);
            program.set("texfilterBaseSize", test_texture.size().to_f32());
            target.draw(program, &Mesh::new(&self.gl, &triangles)?, DrawState::default());
        }

        let pixels = target.read_floats(Rect::from(used));
        let mut replies = Vec::new();
        for (y, row) in rows.iter().enumerate() {
            replies.push(std::array::from_fn(|pixel| {
                let first = (2 * y + pixel / 2) * used.width as usize + pixel % 2;
                pixels[first..].iter().step_by(2).take(row.tasks).map(|&p| R::from(p)).collect()
            }));
        }
        Ok(replies)
    }
}

impl Row<'_> {
    /// One square of 2×2 pixels for each task, in row `y` of the frame.
    fn triangles(&self, y: usize, frame: Size) -> Vec<Vertex> {
        let [width, height] = frame.to_f32();
        let Case { dx, dy, origins, .. } = self.case;
        let mut triangles = Vec::new();
        for x in 0..self.tasks {
            triangles.extend(scene::patch(|s, t| {
                let uv = origins[self.block] + dx * (2.0 * s - 0.5) + dy * (2.0 * t - 0.5);
                let clip_x = 4.0 * (x as f32 + s) / width - 1.0;
                let clip_y = 4.0 * (y as f32 + t) / height - 1.0;
                [clip_x, clip_y, 0.0, uv.x, uv.y]
            }));
        }
        triangles
    }
}

/// A texture that holds what `texfilterNoise` says it does.
fn noise_texture(gl: &Gl, test_texture: TestTexture) -> Result<Texture> {
    // Only their size matters. No main case is drawn on them, so no texel is read.
    let is_empty = matches!(test_texture, TestTexture::Large | TestTexture::Huge);
    let texture = Texture::new(gl, if is_empty { TexelFormat::R8 } else { TexelFormat::Rgba8 })?;
    texture.sample_with(&Sampling::new(MinFilter::NearestMipmapNearest));
    for (level, size) in (0..).zip(test_texture.size().chain()) {
        if is_empty {
            texture.upload(level, size, None)?;
            continue;
        }
        let mut texels = Vec::with_capacity(size.area());
        for j in 0..size.height as i32 {
            for i in 0..size.width as i32 {
                let [r, g, b] = sample::noise([i, j], level as i32);
                texels.push([r, g, b, u8::MAX]);
            }
        }
        texture.upload(level, size, Some(texels.as_flattened()))?;
    }
    Ok(texture)
}

fn add_samples(trials: &mut [Trial], blocks: &[TracedBlock], transfer: Transfer) {
    for block in blocks {
        let trial = &mut trials[block.trial];
        trial.samples.extend(block.samples(&trial.case, transfer));
    }
}

/// `replies` are those to [`Task::summary`].
fn summarised(case: &Case, replies: &[Reply], calls: &[BannedCall]) -> Trial {
    let (nudged, others) = replies.split_at(replies.len() - 4);
    let [white, flat, unset, noise] = std::array::from_fn(|task| others[task]);
    let used = (0..calls.len()).filter(|call| differ(nudged[calls.len() - 1 - call], noise));
    let (counting, banned): (Vec<usize>, Vec<usize>) =
        used.partition(|&call| calls[call].only_counts_levels());
    Trial {
        case: case.clone(),
        samples: Vec::new(),
        fetches: noise.note,
        white: white.color,
        flat: flat.color,
        noise: noise.color,
        rounds: white.note,
        has_negative_base: unset.note > 0,
        banned,
        counts_levels: !counting.is_empty(),
        endless_loop: if flat.note > 0 { Some(flat.note) } else { None },
        reads_unassigned: differ(unset, noise),
    }
}

fn differ(a: Reply, b: Reply) -> bool {
    (a.color - b.color).abs().sum() > tolerances::NEGLIGIBLE_WEIGHT
        || a.color.sum().is_finite() != b.color.sum().is_finite()
}

fn blocks_to_trace(trial: &Trial) -> usize {
    if trial.endless_loop.is_some() || trial.fetches > MAX_FETCHES {
        return 0;
    }
    let fetches_to_spend = match trial.case.purpose {
        Purpose::Aligned | Purpose::Degenerate | Purpose::LastLevel | Purpose::Tiny => return 1,
        Purpose::Whole => return trial.case.origins.len(),
        Purpose::Position => 4 * FETCHES_A_CASE,
        _ => FETCHES_A_CASE,
    };
    (fetches_to_spend / trial.fetches.max(1)).clamp(1, trial.case.origins.len())
}

fn fit_transfer(trials: &[Trial], blocks: &[TracedBlock]) -> Transfer {
    let main = blocks.iter().filter(|block| trials[block.trial].case.is_main());
    let first_pixels = main.flat_map(|block| &block.fetches[0]);
    Transfer::fit(first_pixels.map(|reply| [reply.weight_so_far, reply.weight_of_the_rest]))
}

impl TracedBlock {
    fn samples(&self, case: &Case, transfer: Transfer) -> Vec<Sample> {
        let pixels = if case.purpose == Purpose::LastLevel { 1 } else { 4 };
        let mut samples = Vec::new();
        for (pixel, uv) in case.uvs(self.block).into_iter().enumerate().take(pixels) {
            let Reply { color, note: fetch_count } = self.noise[pixel][0];
            // A fetch's weight is what it adds to the sum of those before it.
            let mut fetches = Vec::new();
            let mut sum_before = 0.0;
            for reply in self.fetches[pixel].iter().take(fetch_count) {
                let sum = transfer.undo(reply.weight_so_far);
                fetches.push(Fetch {
                    level: reply.level,
                    texel: reply.texel,
                    weight: sum - sum_before,
                });
                sum_before = sum;
            }
            samples.push(Sample::new(uv, fetches, color));
        }
        samples
    }
}
