/* Rust's standard library comes compiled, so ThreadSanitizer cannot see a thread take a lock that it had to wait for.
 * races.sh routes those two functions of it through here, and names them. Their argument is the lock's word. */
void __tsan_acquire(void *address);

void REAL_READ(void *lock);
void REAL_WRITE(void *lock);

void WRAP_READ(void *lock) {
    REAL_READ(lock);
    __tsan_acquire(lock);
}

void WRAP_WRITE(void *lock) {
    REAL_WRITE(lock);
    __tsan_acquire(lock);
}
