//! The marks of one submission.

pub struct Marks {
    pub questions: Vec<QuestionMarks>,
    /// What the teacher should know of the submission, such as a blank that was not found.
    pub notes: Vec<String>,
}

pub struct QuestionMarks {
    pub title: String,
    pub points: f64,
    pub out_of: f64,
    pub checks: Vec<CheckMark>,
}

pub struct CheckMark {
    /// In the master.
    pub line: usize,
    /// With holes in its blanks, unless it is hidden.
    pub source: String,
    pub is_hidden: bool,
    /// `passed`, `failed` or `not-done`.
    pub outcome: &'static str,
    pub message: Option<String>,
}

impl Marks {
    pub fn points(&self) -> f64 {
        self.questions.iter().map(|it| it.points).sum()
    }

    pub fn out_of(&self) -> f64 {
        self.questions.iter().map(|it| it.out_of).sum()
    }
}
