-- INIT: each industry's column of the use table, with its value added, equals its output.
select
    (select min(read_from) from input.use) as read_from,
    format('costs of {} are {} but its output is {}', sector, money(used), money(supplied)) as fault,
    remedy
from supply_use.gaps
join supply_use.diagnosis using (side)
where side = 'industry' and abs(used - supplied) > allowed
order by abs(used - supplied) desc
