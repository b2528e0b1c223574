; The four-state busy beaver, which leaves 13 ones on a blank tape.
1RB1LB_1LA0LC_1RZ1LD_1RD0RA
