import { search } from 'appsearch';

search.register('stories', {
  searchFields: ['id'],
  displayFields: ['id', 'nickname', 'adoption_story'],
  keywordIndex: { fields: { nickname: 10, adoption_story: 4 } },
});
