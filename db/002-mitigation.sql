-- Which rules score the round. 1 has no factor for a diagnosis without evidence. A dispute scores by the same rules.
ALTER TABLE rounds ADD COLUMN scoring INTEGER NOT NULL DEFAULT 1;
-- When customers were first served again after a write, and whether that write came before the diagnosis.
ALTER TABLE rounds ADD COLUMN mitigated_at INTEGER;
ALTER TABLE rounds ADD COLUMN mitigated_first INTEGER NOT NULL DEFAULT 0;

-- The command took a close look at what was broken, whether or not it showed one of the pieces of evidence.
ALTER TABLE actions ADD COLUMN inspected INTEGER NOT NULL DEFAULT 0;
-- The command was refused, or ended with an error.
ALTER TABLE actions ADD COLUMN failed INTEGER NOT NULL DEFAULT 0;
-- For a command that changed something: change or restore.
ALTER TABLE actions ADD COLUMN write TEXT;
-- The components that it changed although they had no part in the fault, separated by spaces.
ALTER TABLE actions ADD COLUMN unrelated TEXT;
-- Customers were served again after it, or were worse off. A rollout can do one and then the other.
ALTER TABLE actions ADD COLUMN mitigated INTEGER NOT NULL DEFAULT 0;
ALTER TABLE actions ADD COLUMN harmed INTEGER NOT NULL DEFAULT 0;
