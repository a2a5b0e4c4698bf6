UNWIND $rows AS row
CREATE (:CpsNode {
  network: $key, position: row[0], id: row[1], label: row[2], longitude: row[3], latitude: row[4]
})
