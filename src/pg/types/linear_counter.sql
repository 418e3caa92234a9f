-- linear_counter: how many distinct values, from a bitmap

@set type: linear_counter
@set space: 2048

@use type
    about: a bitmap that counts distinct values up to the number that it was sized for

@use builder
    with: in a bitmap of 1,048,576 bits

@use builder
    params: bits float8
    with: in a bitmap of this many bits; linear_counter_bits gives the size

@use function
    name: linear_counter_count
    args: s linear_counter
    returns: bigint
    cost: 1000
    about: the estimated number of distinct values; an error if the bitmap is full

@use function
    name: linear_counter_bits
    args: max_count float8, std_error float8
    returns: bigint
    cost: 100
    about: the fewest bits that count up to max_count with this standard error (0.01 is 1%)
