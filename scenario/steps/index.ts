import type { StepType } from '../step-type';
import { ASSIGN, EXPECT } from './expressions';
import { EXPECT_FINDING, EXPECT_NO_FINDINGS } from './findings';
import { ACT, PRESS, RELEASE, SET } from './inputs';
import { EXPECT_PART } from './parts';
import { EXPECT_PIN } from './pins';
import { EXPECT_NO_RESET, EXPECT_RESET, RESET } from './resets';
import { EXPECT_NO_SERIAL, EXPECT_SERIAL, SEND } from './serial';
import { RUN_TO, WAIT } from './time';
import { EXPECT_DUTY, EXPECT_FREQUENCY, EXPECT_PULSE } from './waves';

export const STEP_TYPES: readonly StepType[] = [
  WAIT,
  RUN_TO,
  SET,
  PRESS,
  RELEASE,
  ACT,
  SEND,
  ASSIGN,
  RESET,
  EXPECT,
  EXPECT_PIN,
  EXPECT_FREQUENCY,
  EXPECT_DUTY,
  EXPECT_PULSE,
  EXPECT_SERIAL,
  EXPECT_NO_SERIAL,
  EXPECT_PART,
  EXPECT_RESET,
  EXPECT_NO_RESET,
  EXPECT_FINDING,
  EXPECT_NO_FINDINGS,
];
