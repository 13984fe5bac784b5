-- Negative values of indicators, which cannot be shares.
-- needs: indicators
select
    'INIT' as stage,
    format('{}({})', indicator, concat_ws(', ', nullif(code, ''), area)) as cell,
    -value as amount,
    'A negative value of an indicator counts as zero.' as reason
from input.indicator_values
semi join input.indicator_sectors using (indicator, code)
anti join (
    select indicator, code from indicator.by_area join input.indicator_sectors using (indicator, sector) where is_all_losses
) using (indicator, code)
where value < 0
