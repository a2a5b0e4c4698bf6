# A Neo4j server for designer, for those who prefer a container to the local server.
#
#   export NEO4J_URI=bolt://127.0.0.1:7687 NEO4J_PASSWORD=<at least 8 characters, and no slash>
#   docker compose up --wait
services:
  # The image prints a password that it refuses, so this checks it first.
  password:
    image: &image neo4j:5.26.30-community
    network_mode: none
    environment:
      PASSWORD: "${NEO4J_PASSWORD:?set NEO4J_PASSWORD to at least 8 characters}"
    entrypoint:
      - sh
      - -c
      - |
        case "$$PASSWORD" in */*) ;; ????????*) exit 0 ;; esac
        echo "NEO4J_PASSWORD must have at least 8 characters, and no slash." >&2
        exit 1

  neo4j:
    image: *image
    restart: on-failure:3
    depends_on:
      password:
        condition: service_completed_successfully
    ports:
      - "127.0.0.1:7687:7687" # Bolt
      - "127.0.0.1:7474:7474" # Neo4j Browser
    environment:
      NEO4J_AUTH: "neo4j/${NEO4J_PASSWORD:?}"
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
      NEO4J_server_memory_heap_max__size: 2g
    volumes:
      - data:/data
    healthcheck:
      # The password goes to the shell in its environment, not on its command line.
      test: ["CMD-SHELL", "NEO4J_USERNAME=neo4j NEO4J_PASSWORD=\"$${NEO4J_AUTH#*/}\" cypher-shell 'RETURN 1'"]
      interval: 10s
      timeout: 10s
      retries: 6
      start_period: 30s

volumes:
  data:
