export { nameFieldsOf, parentLinkOf as linkHeldBy } from '../../registry/record-names.js';
