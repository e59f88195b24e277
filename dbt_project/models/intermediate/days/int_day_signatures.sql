-- One row per day with payments, with a hash of all that the incremental models read for it.
-- Publishing copies this table to state.built_days. A day whose hash has changed is struck from
-- there at once, so it stays changed until a run publishes, whatever fails or is undone meanwhile.
{{ config(post_hook="
    delete from state.built_days
    where (date, signature) not in (select (date, signature) from {{ this }})
") }}

-- The linter does not know that an alias alone stands for its whole row.
-- noqa: disable=aliasing.unused,references.qualification
with rules as (
    select
        concat(
            (select to_json(market) from {{ source('settings', 'market') }} as market),
            (select to_json(overnight) from {{ source('settings', 'overnight') }} as overnight),
            (select sieve.least_leg from {{ ref('int_sieve') }} as sieve),
            (
                select to_json(list(bases.day_basis order by bases.preference))
                from {{ source('settings', 'day_bases') }} as bases
            )
        ) as settings
)

select
    sources.date,
    md5(concat(sources.signature, rules.settings, to_json(bands))) as signature
from {{ source('raw', 'payment_sources') }} as sources
cross join rules
left join {{ ref('int_bands') }} as bands on sources.date = bands.date
where sources.files > 0
