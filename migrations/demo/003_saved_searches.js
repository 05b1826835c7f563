import { savedSearchesMigration } from 'appsearch';

export const { up, down } = savedSearchesMigration;
