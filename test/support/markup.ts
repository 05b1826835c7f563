export function textOf(html = ''): string {
  return html.replaceAll(/<.*?>/g, '').trim();
}

/** Where the first link with this text leads. */
export function linkTo(html: string, text: string): string | undefined {
  const links = [...html.matchAll(/<a [^>]*?href="([^"]*)"[^>]*>(.*?)<\/a>/gs)];
  return links.find(([, , content]) => textOf(content) === text)?.[1]?.replaceAll('&amp;', '&');
}
