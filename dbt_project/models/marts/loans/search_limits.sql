-- One row per day, search with learnt habits, cap on combinations, and pair of banks that reached it.
{% for search, model in [
    ('one_night', 'int_one_night_search'), ('rolled', 'int_rolled_search'), ('term', 'int_learnt_term_search')
] %}
    select
        maturity_date as date,
        '{{ search }}' as search,
        cap as limit_name,
        party,
        other_party
    from {{ ref(model) }}
    where cap is not null
    {% if not loop.last %}union all{% endif %}
{% endfor %}
order by date, search, limit_name, party, other_party
