"""The materialization `by_period`, which builds a model only for the days that news has reached.

The model is plain SQL or Python over the whole history. The working database keeps a hash of its
rows for each day, and a period is due when a row that it reads has changed. The model is then run
with its dated parents narrowed to the days that are needed, and only the days that are due are
kept of its result. If those come out as before, its children are left alone. Single days are built
in batches that suit the memory, and longer periods one at a time.

A model says in its `meta` how its days follow from its parents':

dated_by
    The column of dates, never empty. Any model or source may declare it. A change to a parent
    without it rebuilds every period. A view with it promises that each of its days reads only
    that day of its dated parents, but for those in its `whole`.
reach
    A model that it refs, and a name. That model's rows with this name in `reach` list the periods
    (`first_date`, `last_date`) and what each reads (`reads_from`, `reads_to`). Without it, each
    day on which a dated parent has rows is a period, and reads that day alone.
reaching
    The parents that are read so far. By default all dated ones; the others are read on the
    period's own days.
whole
    Dated parents that are not narrowed.
counted_in
    On a parent: a column that says how many rows each of its days stands for, by which batches
    are sized.
batches_at_once
    So many times the usual batch, for a model that holds little of each day and reaches far.
carries
    A Python model also reads its own rows from `reads_from` on, as `dbt.this` where
    `dbt.is_incremental`. A change then travels forward for as long as it changes something.

Give a narrowed parent an alias if the query names its columns by table.
"""
