-- Orders as an application would keep them: a number, a customer, a title, a status, tags and some JSON.
-- Words are cut from hashes, with letters for their digits, so that each is rare and the same in every run.
CREATE FUNCTION word(seed text, letters int) RETURNS text IMMUTABLE LANGUAGE sql
  AS $$ SELECT translate(left(md5(seed), letters), '0123456789', 'ioustnrlmk') $$;

CREATE TABLE customers (id int PRIMARY KEY, name text NOT NULL);
INSERT INTO customers
SELECT i, initcap(word('first' || i % 500, 6) || ' ' || word('last' || i, 9))
FROM generate_series(1, current_setting('bench.orders')::int / 10) i;

CREATE TYPE status AS ENUM ('open', 'on_hold', 'shipped');
CREATE TABLE orders (
  id int PRIMARY KEY, number bigint NOT NULL UNIQUE, customer_id int NOT NULL REFERENCES customers,
  title text NOT NULL, status status NOT NULL, tags text[] NOT NULL, details jsonb NOT NULL);
INSERT INTO orders
SELECT i, 80000000 + i, 1 + i % (current_setting('bench.orders')::int / 10),
  word('kind' || i % 40, 7) || ' ' || word('title' || i / 3, 9), (enum_range(NULL::status))[1 + i % 3],
  ARRAY[word('tag' || i % 60, 6)], jsonb_build_object('city', word('city' || i % 5000, 8), 'boxes', i % 9)
FROM generate_series(1, current_setting('bench.orders')::int) i;
ANALYZE;
