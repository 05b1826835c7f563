import { describeFormulaProperties } from './formula-properties.js';
import { postgres } from './target.js';

describeFormulaProperties(postgres, 'long');
