{extends: seneca},
