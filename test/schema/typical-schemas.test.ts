import { expect, it } from 'vitest';
import { guessKeys } from '../../src/schema/guessed-keys.js';
import { withPrefixes } from '../../src/schema/table-prefix.js';
import { catalogOf, tableOf } from '../support/tables.js';

// Model-written schemas that follow each framework's conventions, with their foreign keys removed. Every table also has
// an `id`. `column>table` is a true foreign key, and a column without `>` is none, whatever it looks like.

const rails = `
  schema_migrations version:text
  users organization_id>organizations invited_by_id>users github_id stripe_customer_id:text name:text
  organizations owner_id>users plan_id>plans parent_id>organizations
  plans name:text external_id
  memberships user_id>users organization_id>organizations role_id>roles
  roles name:text resource_type:text resource_id
  projects organization_id>organizations creator_id>users default_board_id>boards template_id>projects
  boards project_id>projects position
  board_columns board_id>boards position
  issues project_id>projects author_id>users assignee_id>users status_id>issue_statuses milestone_id>milestones
    column_id>board_columns parent_id>issues duplicate_of_id>issues closed_by_id>users iid position
  issue_statuses name:text position
  issue_links issue_from_id>issues issue_to_id>issues kind:text
  milestones project_id>projects
  labels project_id>projects
  issues_labels issue_id>issues label_id>labels
  comments commentable_type:text commentable_id user_id>users reply_to_id>comments last_edited_by_id>users
  time_entries issue_id>issues user_id>users activity_id>activities invoice_line_id>invoice_lines
  activities name:text
  customers organization_id>organizations billing_address_id>addresses shipping_address_id>addresses tax_id:text
  addresses country_id>countries
  countries name:text
  invoices customer_id>customers currency_id>currencies project_id>projects quickbooks_id
  invoice_lines invoice_id>invoices product_id>products tax_rate_id>tax_rates
  currencies name:text
  tax_rates country_id>countries
  products category_id>categories supplier_id>companies shopify_product_id
  categories parent_id>categories
  companies country_id>countries
  payments invoice_id>invoices payment_method_id>payment_methods transaction_id:text
  payment_methods customer_id>customers
  notifications recipient_id>users target_type:text target_id
  versions item_type:text item_id request_id:text
  audits user_type:text user_id auditable_type:text auditable_id
  ci_pipelines project_id>projects user_id>users
  ci_jobs pipeline_id>ci_pipelines runner_id>ci_runners
  ci_runners name:text process_id
  oauth_applications name:text
  oauth_access_tokens application_id>oauth_applications resource_owner_id>users token:text
  active_storage_blobs key:text
  active_storage_attachments record_type:text record_id blob_id>active_storage_blobs
  active_storage_variant_records blob_id>active_storage_blobs`;

const django = `
  django_migrations app:text
  django_content_type model:text
  django_site domain:text
  django_admin_log content_type_id>django_content_type user_id>auth_user object_id:text
  auth_user username:text
  auth_group name:text
  auth_permission content_type_id>django_content_type
  auth_group_permissions group_id>auth_group permission_id>auth_permission
  auth_user_groups user_id>auth_user group_id>auth_group
  auth_user_user_permissions user_id>auth_user permission_id>auth_permission
  accounts_profile user_id>auth_user country_id>geo_country
  accounts_profile_follows from_profile_id>accounts_profile to_profile_id>accounts_profile
  geo_country name:text
  catalogue_category parent_id>catalogue_category tree_id name:text
  catalogue_productclass name:text
  catalogue_product product_class_id>catalogue_productclass brand_id>catalogue_brand product_type:text
  catalogue_brand name:text
  catalogue_book product_ptr_id>catalogue_product publisher_id>catalogue_brand
  catalogue_product_categories product_id>catalogue_product category_id>catalogue_category
  catalogue_productimage product_id>catalogue_product
  catalogue_productattribute product_class_id>catalogue_productclass
  catalogue_attributevalue product_id>catalogue_product attribute_id>catalogue_productattribute
  shop_order user_id>auth_user site_id>django_site shipping_address_id>shop_address coupon_id>shop_coupon charge_id:text
  shop_address country_id>geo_country
  shop_coupon created_by_id>auth_user
  shop_orderitem order_id>shop_order product_id>catalogue_product quantity
  shop_refund order_item_id>shop_orderitem approved_by_id>auth_user
  blog_category name:text
  blog_post author_id>auth_user category_id>blog_category cover_id>catalogue_productimage
  blog_comment post_id>blog_post parent_id>blog_comment user_id>auth_user
  taggit_tag name:text
  taggit_taggeditem tag_id>taggit_tag content_type_id>django_content_type object_id`;

it.each([
  ['Rails', rails],
  ['Django', django],
])('finds four in five of the relations of a %s schema, and no wrong one', (_framework, schema) => {
  const lines = schema
    .trim()
    .split(/\n {2}(?=\S)/)
    .map((line) => line.split(/\s+/) as [string, ...string[]]);
  const truth = lines.flatMap(([table, ...columns]) =>
    columns.filter((column) => column.includes('>')).map((column) => `${table}.${column}`),
  );
  const tables = lines.map(([table, ...columns]) =>
    tableOf(
      table,
      ['id', ...columns].map((column) => (column.includes(':') ? column : `${column.split('>')[0]}:integer`)).join(' '),
    ),
  );
  const guessed = guessKeys(withPrefixes(catalogOf(tables))).map(
    ({ child, column, parent }) => `${child.key}.${column.name}>${parent.key}`,
  );
  expect(guessed.filter((guess) => !truth.includes(guess))).toEqual([]);
  expect(guessed.length / truth.length).toBeGreaterThanOrEqual(0.8);
});
