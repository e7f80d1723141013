//! `--fuel` and `--timeout`, which make the budget of an item.

use std::time::Duration;

use clap::Args;
use lamlens_eval::Budget;
use lamlens_run::Plan;

#[derive(Args, Clone, Copy)]
pub(crate) struct Fuel {
    /// The most steps that each item may take; 0 for no bound. Without it, the items also share
    /// a bound on their work, which ends a small file within seconds
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
}

impl Fuel {
    /// Whoever gives each item its fuel is willing to wait for all of them.
    pub(crate) fn bounded(self, plan: Plan) -> Plan {
        match self.fuel {
            Some(_) => plan,
            None => plan.with_reserve(),
        }
    }

    pub(crate) fn budget(self) -> Budget {
        self.fuel.map_or(Budget::COMMAND_LINE, budget_of_steps)
    }
}

/// Those of a command that gives verdicts. Its checks share nothing.
#[derive(Args, Clone, Copy)]
pub(crate) struct CheckLimits {
    /// The most steps that each check may take; 0 for no bound [default: 20000000]
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
    /// A backstop: the most processor time that each check may take, and the type checking of each
    /// program; 0 for no bound
    #[arg(long, value_name = "SECONDS", default_value_t = 5)]
    timeout: u64,
}

impl CheckLimits {
    pub(crate) fn budget(self) -> Budget {
        Budget {
            time: (self.timeout > 0).then(|| Duration::from_secs(self.timeout)),
            ..self.fuel.map_or(Budget::QUICK, budget_of_steps)
        }
    }

    /// Why there is no verdict, if type checking has passed a deadline of the budget's time.
    pub(crate) fn checking_was_late(self) -> String {
        let seconds = self.timeout;
        format!("checking the program reached the time limit of {seconds} s")
    }
}

fn budget_of_steps(fuel: u64) -> Budget {
    let steps = if fuel == 0 { u64::MAX } else { fuel };
    Budget {
        steps,
        effort: steps.max(Budget::COMMAND_LINE.effort),
        ..Budget::COMMAND_LINE
    }
}
