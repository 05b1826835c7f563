import { search } from 'appsearch';

const fields = { nickname: 'A', adoption_story: 'B' };
const shown = { searchFields: ['id'], displayFields: ['id', 'nickname', 'adoption_story'] };

search.register('stories', { ...shown, fulltext: { fields, column: 'words' } });
// A view of the same rows that hides the stored vector.
search.register('plain_stories', { ...shown, primaryKey: 'id', fulltext: { fields } });
