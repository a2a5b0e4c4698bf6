// Every label, type and property key that is ever written. Creating one takes a privilege that the role
// `editor` lacks, so all are made by whoever sets the database up.
CREATE (node:CpsEntry:CpsNetwork:CpsPlan:CpsResult:CpsNode:CpsUnit:CpsDraft:CpsSchema {
  id: '', version: 0, results: 0, changed: 0, key: '', name: '', kind: 0, created: 0, files: 0,
  size: 0, local: 0, batches: 0, discarded: 0, touched: 0,
  nodes: 0, edges: 0, components: 0, largest_component: 0, nodes_with_coordinates: 0, source: 0, fingerprint: 0,
  quantities_fingerprint: 0, unlimited_sources: 0, centres: 0, batteries: 0, units: 0, branches: 0, outdated: 0,
  network: '', position: 0, label: 0, longitude: 0, latitude: 0, load_mw: 0, generation_mw: 0, shunt_mw: 0, centre: 0,
  battery_hours: 0, output_mw: 0, least_mw: 0, most_mw: 0, susceptance: 0, rating_mw: 0, shift: 0,
  slack_angle: 0, sent_mw: 0, received_mw: 0,
  cyber: 0, physical: 0, strategy: 0, parameters: 0, seed: 0, links: 0, relationships: 0,
  autonomous_cyber: 0, autonomous_physical: 0, plan: 0, direction: 0, line: 0,
  plans: 0, document: 0, networks: 0, written: 0, traced: 0, stage: 0, layer: 0, cause: 0, to: 0, seconds: 0,
  model: 0, robustness: 0, p_c: 0, stages: 0, cyber_survivors: 0, physical_survivors: 0, served: 0, served_mw: 0,
  unserved_mwh: 0, ideal_mwh: 0, event: 0, frequency: 0, hours: 0, event_mwh: 0
})
CREATE (node)-[:CPS_CONNECTS]->(node)-[:CPS_BRANCH]->(node)-[:CPS_FEEDS]->(node)-[:CPS_LINK]->(node)
  -[:CPS_CYBER]->(node)-[:CPS_PHYSICAL]->(node)-[:CPS_ABOUT]->(node)-[:CPS_FAILED]->(node)-[:CPS_CUT]->(node)
  -[:CPS_DC_LINE]->(node)-[:CPS_ALONG]->(node)-[:CPS_RISK]->(node)
DETACH DELETE node
