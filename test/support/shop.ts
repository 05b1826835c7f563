/** The shop of docs/formulas.md, for two tenants. It runs on every engine. */
export const shopSql = `
  CREATE TABLE customers (id int PRIMARY KEY, tenant varchar(9), name varchar(20), country varchar(20), credit int);
  CREATE TABLE products (id int PRIMARY KEY, name varchar(20), price decimal(8, 2));
  CREATE TABLE orders (
    id int PRIMARY KEY, customer_id int, placed date, shipped date, total decimal(8, 2),
    FOREIGN KEY (customer_id) REFERENCES customers (id));
  CREATE TABLE items (
    id int PRIMARY KEY, order_id int, product_id int, quantity int,
    FOREIGN KEY (order_id) REFERENCES orders (id), FOREIGN KEY (product_id) REFERENCES products (id));
  INSERT INTO customers VALUES
    (1, 'north', 'Ada', 'Norway', 100), (2, 'north', 'Bo', 'norway', 10), (3, 'south', 'Cy', 'Chile', 1), (4, 'north', 'Di', NULL, 5);
  INSERT INTO products VALUES (1, 'Pen', 2.50), (2, 'Lamp', 40.00), (3, 'Desk', 500.00);
  INSERT INTO orders VALUES
    (1, 1, '2023-03-04', '2023-03-11', 45.00), (2, 1, '2024-03-05', '2024-03-13', 80.00),
    (3, 2, '2023-03-06', NULL, 5.00), (4, 3, '2024-07-01', '2024-07-02', 999.00);
  INSERT INTO items VALUES (1, 1, 1, 2), (2, 1, 2, 1), (3, 2, 2, 2), (4, 3, 1, 1), (5, 3, 1, 1), (6, 4, 3, 2);`;
