export const catalog = { 'page.language': 'es' };
