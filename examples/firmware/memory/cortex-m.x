MEMORY
{
  /* The last 4K of the chip's 256K are where `wire` keeps its scripts. */
  FLASH : ORIGIN = 0x00000000, LENGTH = 252K
  RAM   : ORIGIN = 0x20000000, LENGTH = 16K
}
