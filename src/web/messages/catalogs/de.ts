export const catalog = { 'page.language': 'de' };
