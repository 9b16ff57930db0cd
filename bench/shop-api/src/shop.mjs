export function products(db, id) {
  if (id === undefined) return [200, db.prepare('SELECT * FROM product').all().map(present)];
  const product = find(db, id);
  return product ? [200, present(product)] : [404, { error: 'no such product' }];
}

export function purchases(db, { product: id, quantity }) {
  if (!Number.isInteger(quantity) || quantity < 1) return [422, { error: 'the quantity must be positive' }];
  const product = find(db, id);
  if (!product) return [404, { error: 'no such product' }];
  if (quantity > product.stock) return [409, { error: 'not enough in stock' }];
  const discount = quantity >= 10 ? product.price / 10 : 0;
  const total = (product.price - discount) * quantity;
  db.prepare('INSERT INTO purchase VALUES (NULL, ?, ?, ?)').run(id, quantity, total);
  return [201, { total, left: product.stock - quantity }];
}

function find(db, id) {
  return db.prepare('SELECT * FROM product WHERE id = ?').get(id);
}

function present({ name, price, stock }) {
  return { name, price, available: stock > 0 };
}
