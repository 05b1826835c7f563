# A database for the demo, in place of the embedded one. .env.example has the URLs.
#   docker compose up -d --wait            PostgreSQL
#   docker compose up -d --wait mariadb    MariaDB
services:
  postgres:
    image: postgres:18
    environment:
      POSTGRES_USER: appsearch
      POSTGRES_PASSWORD: appsearch
      POSTGRES_DB: appsearch
    ports:
      - "127.0.0.1:54320:5432"
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      # Over TCP, because the image's first, temporary server already answers on the socket.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=appsearch"]
      interval: 2s
      retries: 30

  mariadb:
    image: mariadb:10.11
    profiles: [mariadb]
    environment:
      MARIADB_USER: appsearch
      MARIADB_PASSWORD: appsearch
      MARIADB_DATABASE: appsearch
      MARIADB_RANDOM_ROOT_PASSWORD: "1"
    ports:
      - "127.0.0.1:33061:3306"
    volumes:
      - mariadb:/var/lib/mysql
    healthcheck:
      test: ["CMD", "healthcheck.sh", "--connect", "--innodb_initialized"]
      interval: 2s
      retries: 30

volumes:
  postgres:
  mariadb:
