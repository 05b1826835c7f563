-- Values that would exhaust a small heap if one request read them whole.
CREATE TABLE documents (id int PRIMARY KEY, title text NOT NULL, body text NOT NULL);
INSERT INTO documents SELECT i, 'Report ' || i, repeat('A "quoted" line, of report ' || i || E'.\n', 180000)
FROM generate_series(1, 50) i;
CREATE VIEW linked_documents AS SELECT * FROM documents;

CREATE TABLE projects (id int PRIMARY KEY, name text NOT NULL);
CREATE TABLE tasks (id int PRIMARY KEY, project_id int NOT NULL, name text NOT NULL);
INSERT INTO projects SELECT i, 'Project ' || i FROM generate_series(1, 10) i;
INSERT INTO tasks SELECT i, 1 + i % 10, 'task ' || i FROM generate_series(1, 1000000) i;
ALTER TABLE tasks ADD FOREIGN KEY (project_id) REFERENCES projects;
CREATE INDEX ON tasks (project_id);
ANALYZE;
