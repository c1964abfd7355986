//! A job together with its work, in one type for all kernels and with no allocation.
//!
//! Whatever handles tickets is compiled once. Generic over the job, it would be compiled hundreds of times.

use std::marker::PhantomData;
use std::mem::MaybeUninit;

type Slot = MaybeUninit<[u64; 10]>;

/// One that is never run does not drop its job. Jobs that can fail hold only borrows.
pub struct Ticket<'a> {
    job: Slot,
    work: *const (),
    /// Knows the types of the other two.
    run: unsafe fn(&Slot, *const ()) -> bool,
    borrows: PhantomData<&'a ()>,
}

// SAFETY: only `Jobs` makes one, from a job that is `Send` and a reference to work that is `Sync`.
unsafe impl Send for Ticket<'_> {}

impl Ticket<'_> {
    #[inline]
    pub fn run(self) -> bool {
        // SAFETY: the function was chosen for this job and work. Both outlive the ticket, which is now used up.
        unsafe { (self.run)(&self.job, self.work) }
    }
}

/// The one compiled copy of the work, for jobs with a ticket and without.
#[inline(never)]
pub fn call<Job>(work: &impl Fn(Job) -> bool, job: Job) -> bool {
    work(job)
}

pub trait Source<'a> {
    fn next_ticket(&mut self) -> Option<Ticket<'a>>;
}

pub struct Jobs<'a, I, F> {
    pub jobs: I,
    pub work: &'a F,
}

impl<'a, Job: Send + 'a, I: Iterator<Item = Job>, F: Fn(Job) -> bool + Sync> Source<'a> for Jobs<'a, I, F> {
    fn next_ticket(&mut self) -> Option<Ticket<'a>> {
        /// # Safety
        /// The slot holds a `Job` that is not read again, and `work` points to a live `F`.
        unsafe fn run<Job, F: Fn(Job) -> bool>(slot: &Slot, work: *const ()) -> bool {
            // SAFETY: as the caller promises.
            unsafe { call(&*work.cast::<F>(), slot.as_ptr().cast::<Job>().read()) }
        }
        const { assert!(size_of::<Job>() <= size_of::<Slot>() && align_of::<Job>() <= align_of::<Slot>()) };
        let mut job = Slot::uninit();
        // SAFETY: the slot is large and aligned enough.
        unsafe { job.as_mut_ptr().cast::<Job>().write(self.jobs.next()?) };
        Some(Ticket { job, work: std::ptr::from_ref(self.work).cast(), run: run::<Job, F>, borrows: PhantomData })
    }
}
