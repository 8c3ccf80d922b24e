"""Running a Whisper model with CTranslate2. Only here are the packages of the extra imported."""
