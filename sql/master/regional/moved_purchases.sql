-- REG1: final users' given shares beside those used. The profile term moves none.
-- kind: private view
select share, sector, region, value as given, value as used, value as flow from national.shares where false
