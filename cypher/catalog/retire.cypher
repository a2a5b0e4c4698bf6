// Turn an entry into a discarded draft: its name is free at once, and its content is cleared later.
// The cascades on a network lose their failures with it.
MATCH (entry:CpsEntry {key: $key})
WITH entry, entry.kind AS kind, coalesce(entry.nodes, entry.relationships, 0) AS size
FOREACH (reference IN [(entry)-[each:CPS_CYBER|CPS_PHYSICAL|CPS_ABOUT|CPS_RISK]-() | each] | DELETE reference)
REMOVE entry:CpsEntry:CpsNetwork:CpsPlan:CpsResult
SET entry = {key: $key, kind: kind, size: size, discarded: true, touched: datetime()}, entry:CpsDraft
WITH entry
MATCH (result:CpsResult) WHERE $key IN result.networks
SET result.traced = false
