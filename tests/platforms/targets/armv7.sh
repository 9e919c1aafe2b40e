under_qemu armv7-unknown-linux-gnueabihf armhf arm-linux-gnueabihf arm
test_linux
