-- A few cars, with every kind of relation that a configuration can declare.
CREATE TABLE makes (id int PRIMARY KEY, name text NOT NULL);
CREATE TABLE groups (id int PRIMARY KEY, name text NOT NULL);
CREATE TABLE users (id int PRIMARY KEY, username text NOT NULL, first_name text, last_name text, password text);
CREATE TABLE user_groups (user_id int REFERENCES users, group_id int REFERENCES groups, PRIMARY KEY (user_id, group_id));
CREATE TABLE cars (
  id int PRIMARY KEY, year int NOT NULL, nickname text, adoption_story text,
  make_id int REFERENCES makes, mechanic_id int REFERENCES users, photo bytea
);
COMMENT ON COLUMN cars.year IS 'The year it was built';
CREATE TABLE car_owners (car_id int REFERENCES cars, user_id int REFERENCES users, PRIMARY KEY (car_id, user_id));
CREATE TABLE companies (id uuid PRIMARY KEY, name text NOT NULL);
CREATE TABLE comments (id int PRIMARY KEY, content_type text NOT NULL, object_id text NOT NULL, title text, content text);
CREATE VIEW old_cars AS SELECT id, nickname, make_id FROM cars WHERE year < 1995;

INSERT INTO makes VALUES (1, 'Saab'), (2, 'Volvo');
INSERT INTO groups VALUES (1, 'Staff'), (2, 'Club');
INSERT INTO users VALUES (1, 'ada', 'Ada', 'Byron', 'x'), (2, 'bo', 'Bo', 'Ada', 'x'), (3, 'cy', 'Cy', NULL, 'x');
INSERT INTO user_groups VALUES (1, 1), (2, 1), (2, 2);
INSERT INTO cars VALUES
  (1, 1991, 'Bug', 'Found in a barn', 1, 3, NULL), (2, 1990, 'Ladybug', 'Won at cards', 2, NULL, NULL),
  (3, 2004, 'Brick', NULL, 2, 1, NULL), (4, 2010, NULL, NULL, NULL, NULL, NULL);
INSERT INTO car_owners VALUES (1, 1), (1, 2), (2, 2), (3, 3);
INSERT INTO companies VALUES ('a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', 'Acme');
INSERT INTO comments VALUES
  (1, 'cars', '1', 'Rusty', 'All over'), (2, 'cars', '3', 'Shiny', NULL), (3, 'trucks', '2', 'Rusty', NULL),
  (4, 'companies', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', 'Slow', NULL), (5, 'cars', 'gone', 'Lost', NULL);
