import { type Condition, ModelSearch, type Row, search } from 'appsearch';

class CarSearch extends ModelSearch {
  override relations = {
    owners: { through: 'car_owners' },
    comments: { table: 'comments', generic: { type: 'content_type', id: 'object_id', value: 'cars' } },
  };
  override computedFields = {
    price_per_km: { sql: 'round({price} / nullif({mileage}, 0), 2)', type: 'decimal', label: 'Price per km' },
  };
  override searchFields = [
    'nickname',
    'year',
    { make: [['Make', 'name'], 'country'] },
    {
      model: [
        ['Model', 'name'],
        ['Body', 'body'],
      ],
    },
    'color',
    'fuel',
    'mileage',
    'price',
    'price_per_km',
    'for_sale',
    'adoption_story',
    ['Adoption date', 'adopted_on'],
    'registered_at',
    {
      owners: [
        ['Owner name', ['first_name', 'last_name']],
        ['Owner first name', 'first_name'],
        ['Owner last name', 'last_name'],
        ['Owner username', 'username'],
        ['Owner email', 'email'],
        { groups: ['name'] },
        { company: ['name'] },
      ],
    },
    { comments: ['title', 'content', 'rating', 'posted_at'] },
  ];
  override displayFields = [
    'nickname',
    'year',
    ['Make', 'make.name'],
    ['Model', 'model.name'],
    { owners: [['Owners', ['first_name', 'last_name']]] },
    'price',
    ['Age', 'age'],
    'adoption_story',
  ];
  override keywordFields = ['nickname', '^make.name', '^model.name', '=year', '=color', 'owners.first_name+last_name'];
  override fulltext = { fields: { nickname: 'A', adoption_story: 'B' }, column: 'search_vector' };
  override filters = {
    for_sale: { where: { field: 'for_sale', op: 'eq', value: true } },
    classic: { label: 'Built before 1980', where: 'year < 1980' },
    make: { field: 'make' },
    budget: {
      label: 'Price up to',
      type: 'decimal',
      prepare: (value: string | number | boolean): Condition => ({ field: 'price', op: 'lte', value }),
    },
  };
  override choices = { fuel: { petrol: 'Petrol', diesel: 'Diesel', hybrid: 'Hybrid', electric: 'Electric' } };
  override nameFields = ['nickname'];
  override ignoreAccents = true;

  age(car: Row): number {
    return new Date().getFullYear() - Number(car.year);
  }
}

search.register('cars', CarSearch);
