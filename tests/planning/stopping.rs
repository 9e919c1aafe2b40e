//! Stopping a call at one question after another.

use matchpool::Result;

/// Stops `call` at its first question, and then at ever later ones until it ends by itself. Gives its answer, which must
/// have taken at least so many `questions`.
#[track_caller]
pub fn after_stops<T>(questions: u32, mut call: impl FnMut(&mut dyn FnMut() -> bool) -> Result<Option<T>>) -> T {
    let mut last = 1;
    loop {
        let mut asked = 0;
        let answer = call(&mut || {
            asked += 1;
            asked == last
        });
        if let Some(answer) = answer.unwrap() {
            assert!((questions..last).contains(&asked), "it asked {asked} times, and was told to stop at {last}");
            return answer;
        }
        assert_eq!(asked, last, "it went on after the stop");
        last += 1 + last / 2;
    }
}
