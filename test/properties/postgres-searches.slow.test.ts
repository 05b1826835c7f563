import { describeProperties } from './properties.js';
import { postgres } from './target.js';

describeProperties(postgres, 'long');
