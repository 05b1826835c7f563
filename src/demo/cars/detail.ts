import type { Knex } from 'knex';
import { type Detail, formatDay } from '../detail.js';
import { commentLinks, userLinks } from '../links.js';

export async function carDetail(db: Knex, id: number): Promise<Detail | undefined> {
  const car = await db('cars')
    .join('makes', 'makes.id', 'cars.make_id')
    .join('models', 'models.id', 'cars.model_id')
    .where('cars.id', id)
    .first('cars.*', 'body', { make: 'makes.name', model: 'models.name' });
  if (!car) return undefined;
  return {
    title: car.nickname,
    subtitle: `${car.year} ${car.make} ${car.model}`,
    text: car.adoption_story,
    facts: {
      Body: car.body,
      Color: car.color,
      Fuel: car.fuel,
      Mileage: `${car.mileage.toLocaleString('en')} km`,
      Price: car.price && `€${Number(car.price).toLocaleString('en')}`,
      'For sale': car.for_sale ? 'yes' : 'no',
      Adopted: formatDay(car.adopted_on),
      Registered: formatDay(car.registered_at),
    },
    lists: {
      Owners: await userLinks(db, db('car_owners').where({ car_id: id }).select('user_id')),
      Comments: await commentLinks(db, 'cars', id),
    },
  };
}
