"""From runs to numbers. Imports go one way: `runs` ← `published` ← `verdicts` ← `gate`."""
