"""The study, in the order in which its data flows: plan, measure, analyse."""
