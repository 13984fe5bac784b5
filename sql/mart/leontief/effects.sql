-- The multipliers and the footprints of every measure, by the positions of their labels.
-- kind: private table
with solved as materialized (
    select leontief_effects(
        factors,
        (select list((measure_id, industry_id, region_id, value)) from leontief.intensities),
        (select any_value(measure_id) from leontief.intensities where measure = 'wages'),
        (select count(*) from term.account_units)
    ) as effects
    from leontief.factors
)

select unnest(effects) from solved
