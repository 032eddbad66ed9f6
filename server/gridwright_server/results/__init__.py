"""From a solution to a result: values by plant, tables, and the audit."""
