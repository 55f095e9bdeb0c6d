mod choice;
mod files;
mod scene;
#[cfg(test)]
mod seeded;
mod size;
mod texture;

fn main() {}
