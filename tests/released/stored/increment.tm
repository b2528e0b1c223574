; Adds one to a binary number.
;
;     tiny turing increment.tm --tape "1 0 1 1"

.states seek-end carry done
.symbols _ 0 1
.start seek-end
.halt done

seek-end 0  seek-end 0 R
seek-end 1  seek-end 1 R
seek-end _  carry    _ L

carry    1  carry    0 L
carry    0  done     1 L
carry    _  done     1 L
