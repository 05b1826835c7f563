import { describeFormulaProperties } from './formula-properties.js';
import { describeHttpProperties } from './http-properties.js';
import { describeProperties } from './properties.js';
import { postgres } from './target.js';

describeProperties(postgres, 'short');
describeFormulaProperties(postgres, 'short');
describeHttpProperties(postgres, 'short');
