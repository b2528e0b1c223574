; The five-state busy beaver. beaver.tiny is `tiny turing beaver.tm --emit source`.
1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA
