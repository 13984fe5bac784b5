-- The sectors that have a national flow for each kind of share to split.
-- grain: share, sector
-- kind: private table
-- needs: indicators
select unnest(['output', 'value_added', 'investment', 'labour', 'capital', 'land']) as share, industry as sector
from input.make
union
select demand, coalesce(industry, commodity) from input.basic where demand not in ('intermediate', 'stocks')
union
select 'imports', commodity from input.basic where source = 'imp'
