export const catalog = { 'page.language': 'fr' };
