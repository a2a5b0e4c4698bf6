// A quantity is stored on every node of a network, or on none.
UNWIND $rows AS row
CREATE (:CpsNode {
  network: $key, position: row[0], id: row[1], label: row[2], longitude: row[3], latitude: row[4],
  load_mw: row[5], generation_mw: row[6], shunt_mw: row[7], battery_hours: row[8], centre: row[9]
})
