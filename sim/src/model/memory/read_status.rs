//! What a channel's read side tells its write side of a job.

#[derive(Clone, Copy, Default)]
pub struct ReadStatus {
    pub decodes: bool,
    pub skips: bool,
    pub is_bad: bool,
    pub failed_address: Option<u64>,
    pub started: u32,
}
