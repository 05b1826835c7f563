import { describeHttpProperties } from './http-properties.js';
import { postgres } from './target.js';

describeHttpProperties(postgres, 'long');
