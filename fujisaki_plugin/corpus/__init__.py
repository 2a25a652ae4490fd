"""Finding inputs, and running one job on each of them: in parallel, in shards, resumably."""
