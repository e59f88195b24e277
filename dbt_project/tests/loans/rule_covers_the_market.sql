-- In these months the published rule finds under 90% of the overnight volume, so a figure from `overnight` loans
-- alone may mislead. marts.rule_coverage says where the rest went. A benchmark with source = "nights" takes it all.

{{ config(severity='warn') }}

select
    concat(
        strftime(month, '%Y-%m'), ': ', cast(floor(round(share_volume_found * 100, 4)) as integer), '% found',
        if(
            better_settings is null,
            '. No setting of the rule would find more.',
            concat(
                '; ', cast(floor(round(share_with_better_settings * 100, 4)) as integer), '% with ', better_settings
            )
        )
    ) as problem
from {{ ref('rule_coverage') }}
where share_volume_found < 0.9
