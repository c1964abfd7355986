//! How much memory the process can have.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Three quarters of it. Linux grants more than it can back, then kills.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn default_budget() -> usize {
    /// Zero until it is known.
    static BYTES: AtomicUsize = AtomicUsize::new(0);
    #[cold]
    fn find() -> usize {
        let bytes = memory_limit().map_or(usize::MAX, |bytes| bytes / 4 * 3).max(1);
        BYTES.store(bytes, Relaxed);
        bytes
    }
    match BYTES.load(Relaxed) {
        0 => find(),
        bytes => bytes,
    }
}

#[cfg(not(target_os = "linux"))]
fn memory_limit() -> Option<usize> {
    None
}

#[cfg(target_os = "linux")]
fn memory_limit() -> Option<usize> {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: the calls only read settings, and `getrlimit` writes to a struct that outlives it.
    let (pages, page_size) = unsafe {
        libc::getrlimit(libc::RLIMIT_AS, &mut limit);
        (libc::sysconf(libc::_SC_PHYS_PAGES), libc::sysconf(libc::_SC_PAGESIZE))
    };
    let physical = usize::try_from(pages).ok()?.saturating_mul(usize::try_from(page_size).ok()?);
    let of_group = control_group_limit(&|path| std::fs::read_to_string(path).ok());
    [Some(physical), usize::try_from(limit.rlim_cur).ok(), of_group].into_iter().flatten().min()
}

/// The least limit of the process's control group and of those above it, in either version of the hierarchy.
#[cfg(target_os = "linux")]
fn control_group_limit(read: &dyn Fn(&std::path::Path) -> Option<String>) -> Option<usize> {
    use std::path::Path;
    let membership = read(Path::new("/proc/self/cgroup")).unwrap_or_default();
    let group_of = |controller: &str| {
        let own = membership.lines().find_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
            controllers.split(',').any(|name| name == controller).then_some(group)
        });
        Path::new(own.unwrap_or_default().trim_start_matches('/'))
    };
    let versions = [("", "/sys/fs/cgroup", "memory.max"), ("memory", "/sys/fs/cgroup/memory", "memory.limit_in_bytes")];
    let files = versions.into_iter().flat_map(|(controller, root, file)| {
        group_of(controller).ancestors().map(move |group| Path::new(root).join(group).join(file))
    });
    files.filter_map(|file| read(&file)?.trim().parse().ok()).min()
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    fn limit(files: &[(&str, &str)]) -> Option<usize> {
        let read = |path: &std::path::Path| files.iter().find(|file| path == file.0).map(|file| file.1.to_string());
        super::control_group_limit(&read)
    }

    #[test]
    fn the_tightest_group_on_the_way_to_the_root_counts() {
        let service = [
            ("/proc/self/cgroup", "0::/system.slice/web.service\n"),
            ("/sys/fs/cgroup/system.slice/web.service/memory.max", "700\n"),
            ("/sys/fs/cgroup/system.slice/memory.max", "max\n"),
            ("/sys/fs/cgroup/other.slice/memory.max", "1\n"),
            ("/sys/fs/cgroup/memory.max", "900\n"),
        ];
        assert_eq!(limit(&service), Some(700));
        assert_eq!(limit(&service[1..]), Some(900));
        let first_version = [
            ("/proc/self/cgroup", "5:cpu,cpuacct:/a\n4:memory:/jobs/7\n"),
            ("/sys/fs/cgroup/memory/jobs/7/memory.limit_in_bytes", "800\n"),
            ("/sys/fs/cgroup/memory/jobs/memory.limit_in_bytes", "300\n"),
        ];
        assert_eq!(limit(&first_version), Some(300));
        assert_eq!(limit(&[]), None);
    }
}
