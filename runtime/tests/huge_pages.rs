//! The allocator, as a program uses it.

use morphcut_runtime::huge_pages::HugePages;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

#[test]
fn a_block_keeps_its_contents_as_it_grows_and_shrinks_past_a_huge_page() {
    let mut numbers: Vec<u64> = Vec::new();
    for length in [1000, 262_143, 262_144, 262_145, 1_500_000, 300_000, 999] {
        numbers.truncate(length);
        numbers.extend(numbers.len() as u64..length as u64);
        numbers.shrink_to_fit();
        assert!(numbers.iter().copied().eq(0..length as u64));
    }
    assert!(vec![0u8; 5 << 20].iter().all(|&byte| byte == 0));
    assert!(numbers.try_reserve(1 << 59).is_err());
    assert_eq!(numbers[998], 998);
}
