//! Prints an encoder's pieces and states for each line of standard input, as JSON Lines.
//! `benches/torch_encoder.py` holds them against PyTorch's.

use morphcut_encoder::{Found, Trainee};
use morphcut_runtime::Budget;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let name = std::env::args().nth(1).ok_or("give the encoder's name")?;
    let budget = Budget::default();
    let encoder = Trainee::open(
        &Found::new(&name, None, &budget, &|_, _, _| Ok(()))?,
        &budget,
    )?;
    for line in std::io::stdin().lines() {
        let found = encoder.pretrained_states(&Vec::from_iter(line?.split_whitespace()))?;
        println!("{}", serde_json::to_string(&found)?);
    }
    Ok(())
}
