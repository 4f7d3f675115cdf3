# GPIO0 is the Ethernet clock on this board, and no button.
auth:
  resetButton: false
