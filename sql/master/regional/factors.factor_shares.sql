-- REG1: factors follow value added, but one with regional shares of its own follows those, and the industry's
-- other factors take the rest. Where too little is left for them, GRAS finds the nearest split that keeps both totals.
-- grain: industry, factor, region
-- term: FAC
with uniform as (
    select
        industry, factor, region,
        factors.value * value_added as value,
        factors.value * own.value as wanted,
        factor <> 'production_tax'
            and bool_or(own.value is not null) over (partition by industry) as is_fitted
    from national.factors
    join (select industry, region, value_added from national.cost_shares) using (industry)
    left join (
        select share as factor, sector as industry, regions.region, sum(if(given.region = regions.region, value, 0)) as value
        from national.given_shares as given, input.regions
        where share in ('labour', 'capital', 'land')
        group by all
    ) as own using (industry, factor, region)
),

priors as (
    select
        industry, factor, region, value,
        case
            when wanted is not null then greatest(wanted, settings.method.share_floor * value, 1e-12 * value)
            else value * greatest(
                (sum(value) over place - sum(wanted) over place) / sum(if(wanted is null, value, 0)) over place,
                settings.method.least_factor_share
            )
        end as prior
    from uniform, input.settings
    where is_fitted
    window place as (partition by industry, region)
),

factor_totals as (
    select industry, list((factor, value) order by factor) as totals
    from (select industry, factor, sum(value) as value from priors group by all)
    group by industry
),

region_totals as (
    select industry, list((region, value) order by region) as totals
    from (select industry, region, sum(value) as value from priors group by all)
    group by industry
),

fitted as materialized (
    select
        industry,
        unnest(gras_cells('The factor shares of ' || industry, cells, factor_totals.totals, region_totals.totals), recursive := true)
    from (select industry, list((factor, region, prior) order by factor, region) as cells from priors group by industry)
    join factor_totals using (industry)
    join region_totals using (industry)
)

select industry, factor, region, value from uniform where not is_fitted
union all
select industry, row_label, column_label, value from fitted
