import type { Knex } from 'knex';
import { narrowComments } from '../access.js';
import type { Account } from '../accounts.js';
import { type Detail, formatDay } from '../detail.js';
import { carLinks, companyLinks, userLinks } from '../links.js';

export async function commentDetail(db: Knex, id: number, visitor: Account | undefined): Promise<Detail | undefined> {
  const comment = await db('comments').where({ id }).modify(narrowComments, visitor).first();
  if (!comment) return undefined;
  const isAboutCar = comment.content_type === 'cars';
  return {
    title: comment.title,
    subtitle: isAboutCar ? 'A comment on a car' : 'A comment on a company',
    text: comment.content,
    facts: { Rating: comment.rating && `${comment.rating} of 5`, Posted: formatDay(comment.posted_at) },
    lists: {
      About: await (isAboutCar ? carLinks(db, [comment.object_id]) : companyLinks(db, comment.object_id, visitor)),
      Author: await userLinks(db, [comment.author_id]),
    },
  };
}
