; The Windows installer. windows.py compiles it, and writes the names and the lists of files in GENERATED.
;
;   /S          silent
;   /AllUsers   for everyone; it must be started with administrator rights
;   /D=FOLDER   last, and without quotation marks

Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
AllowSkipFiles off

!include "${GENERATED}"
!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh
!include x64.nsh

!define APPS_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\${NAME}"
!define OWN_FOLDER "$LOCALAPPDATA\Programs\${NAME}"
!define PROGRAM "$INSTDIR\${NAME}.exe"
!define SHORTCUT "$SMPROGRAMS\${NAME}.lnk"
!define UNINSTALLER "Uninstall ${NAME}.exe"

; The oldest Windows 10 that Qt supports.
!define OLDEST_VERSION 1809
!define OLDEST_BUILD 17763

; Exit statuses, with the meanings that Windows gives these numbers.
!define IN_USE 32
!define FILE_EXISTS 80
!define NEEDS_ADMINISTRATOR 740
!define FAILED 1603
!define UNSUPPORTED 1633

Name "${NAME}"
OutFile "${TARGET}"
InstallDir "${OWN_FOLDER}"
BrandingText "${NAME} ${VERSION}"
VIProductVersion "${NUMERIC_VERSION}"
VIAddVersionKey CompanyName "${PUBLISHER}"
VIAddVersionKey FileDescription "${NAME} Setup"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "${PUBLISHER}"
VIAddVersionKey ProductName "${NAME}"
VIAddVersionKey ProductVersion "${VERSION}"

Var Previous ; The folder of the copy that is installed already, if there is one.
Var AllUsers

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "${PROGRAM}"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!define MUI_PAGE_CUSTOMFUNCTION_SHOW HideRunForAdministrator
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro FAIL STATUS TEXT
  MessageBox MB_OK|MB_ICONSTOP "${TEXT}" /SD IDOK
  SetErrorLevel ${STATUS}
  Abort
!macroend

; Windows lets nobody write to a program that is running.
!macro WAIT_UNTIL_CLOSED FILE
  ${DoWhile} ${FileExists} "${FILE}"
    ClearErrors
    FileOpen $0 "${FILE}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION \
        "${FILE} is running, or you may not change it. Close ${NAME} and try again." /SD IDCANCEL IDRETRY`
      SetErrorLevel ${IN_USE}
      Abort
    ${EndIf}
  ${Loop}
!macroend

!macro REFUSE_IF_PRESENT FILE
  Push "${FILE}"
  Call RefuseIfPresent
!macroend

Function RefuseIfPresent
  Pop $0
  ${If} ${FileExists} $0
    !insertmacro FAIL ${FILE_EXISTS} "$0 exists already, and would be overwritten. Install in another folder."
  ${EndIf}
FunctionEnd

; The copy in folder $1 is removed by its own uninstaller, which knows its files.
Function RemoveCopy
  ${If} $1 != ""
  ${AndIf} ${FileExists} "$1\${UNINSTALLER}"
    !insertmacro WAIT_UNTIL_CLOSED "$1\${NAME}.exe"
    !insertmacro WAIT_UNTIL_CLOSED "$1\${COMMAND}.exe"
    DetailPrint "Removing the earlier version"
    ClearErrors
    ; With _?= it runs in place, so that it can be waited for. It then cannot delete itself.
    ExecWait '"$1\${UNINSTALLER}" /S _?=$1' $0
    ${If} ${Errors}
    ${OrIf} $0 != 0
      !insertmacro FAIL ${FAILED} "The earlier version in $1 could not be removed."
    ${EndIf}
    Delete "$1\${UNINSTALLER}"
    ${If} $1 != $INSTDIR
      RMDir $1
    ${EndIf}
  ${EndIf}
FunctionEnd

Function .onInit
  ${IfNot} ${RunningX64}
    !insertmacro FAIL ${UNSUPPORTED} "${NAME} needs 64-bit Windows, and this one is 32-bit. Nothing was installed."
  ${EndIf}
  ${IfNot} ${AtLeastWin10}
  ${OrIfNot} ${AtLeastBuild} ${OLDEST_BUILD}
    ${WinVerGetBuild} $0
    !insertmacro FAIL ${UNSUPPORTED} "${NAME} needs Windows 10 version ${OLDEST_VERSION} (build ${OLDEST_BUILD}) \
        or later. This computer has build $0.$\n$\nNothing was installed. Update Windows, or ask your IT staff."
  ${EndIf}
  SetRegView 64
  StrCpy $2 "${OWN_FOLDER}" ; Read now: $LOCALAPPDATA changes with the context.
  StrCpy $3 $2

  ${GetParameters} $0
  ClearErrors
  ${GetOptions} $0 "/AllUsers" $1
  ${IfNot} ${Errors}
    UserInfo::GetAccountType
    Pop $0
    ${If} $0 != "Admin"
      !insertmacro FAIL ${NEEDS_ADMINISTRATOR} "/AllUsers needs a command prompt that runs as administrator."
    ${EndIf}
    StrCpy $AllUsers 1
    SetShellVarContext all
    StrCpy $3 "$PROGRAMFILES64\${NAME}"
  ${EndIf}

  ReadRegStr $Previous SHCTX "${APPS_KEY}" InstallLocation
  ${If} $INSTDIR == $2 ; No /D= was given.
    StrCpy $INSTDIR $3
    ${If} $Previous != ""
      StrCpy $INSTDIR $Previous
    ${EndIf}
  ${EndIf}
FunctionEnd

; Started from here, the program would keep the administrator's rights.
Function HideRunForAdministrator
  ${If} $AllUsers == 1
    SendMessage $mui.FinishPage.Run ${BM_SETCHECK} ${BST_UNCHECKED} 0
    ShowWindow $mui.FinishPage.Run ${SW_HIDE}
  ${EndIf}
FunctionEnd

Section
  StrCpy $1 $INSTDIR
  Call RemoveCopy
  !insertmacro REFUSE_TO_OVERWRITE

  ; The uninstaller comes first, so that an interrupted installation can be removed or repeated.
  ClearErrors
  SetOutPath $INSTDIR
  WriteUninstaller "$INSTDIR\${UNINSTALLER}"
  ${If} ${Errors}
    !insertmacro FAIL ${FAILED} "You may not write to $INSTDIR. Install in another folder."
  ${EndIf}
  !insertmacro INSTALL_FILES
  ${If} ${Errors}
    !insertmacro FAIL ${FAILED} "Some files could not be written to $INSTDIR."
  ${EndIf}

  ; A copy in another folder goes too. A marker file tells another folder from another spelling of this one.
  ${If} $Previous != ""
    GetTempFileName $2 $INSTDIR
    ${GetFileName} $2 $3
    ${If} ${FileExists} "$Previous\$3"
      StrCpy $Previous ""
    ${EndIf}
    Delete $2
    StrCpy $1 $Previous
    Call RemoveCopy
  ${EndIf}

  SetOutPath $INSTDIR ; The shortcut's working folder.
  CreateShortcut "${SHORTCUT}" "${PROGRAM}"
  WriteRegStr SHCTX "${APPS_KEY}" DisplayName "${NAME}"
  WriteRegStr SHCTX "${APPS_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr SHCTX "${APPS_KEY}" DisplayIcon "${PROGRAM}"
  WriteRegStr SHCTX "${APPS_KEY}" Publisher "${PUBLISHER}"
  WriteRegStr SHCTX "${APPS_KEY}" InstallLocation $INSTDIR
  WriteRegStr SHCTX "${APPS_KEY}" UninstallString '"$INSTDIR\${UNINSTALLER}"'
  WriteRegStr SHCTX "${APPS_KEY}" QuietUninstallString '"$INSTDIR\${UNINSTALLER}" /S'
  WriteRegDWORD SHCTX "${APPS_KEY}" EstimatedSize ${KILOBYTES}
  WriteRegDWORD SHCTX "${APPS_KEY}" NoModify 1
  WriteRegDWORD SHCTX "${APPS_KEY}" NoRepair 1
SectionEnd

Function un.onInit
  SetRegView 64
  ReadRegStr $0 HKLM "${APPS_KEY}" InstallLocation
  ${If} $0 == $INSTDIR
    SetShellVarContext all
    UserInfo::GetAccountType
    Pop $0
    ${If} $0 != "Admin"
      ${GetParameters} $0
      ${IfNot} ${Silent}
      ${AndIf} $0 != "/Elevated" ; Ask only once.
        ClearErrors
        ExecShell runas "$INSTDIR\${UNINSTALLER}" "/Elevated"
        ${IfNot} ${Errors}
          Quit
        ${EndIf}
      ${EndIf}
      !insertmacro FAIL ${NEEDS_ADMINISTRATOR} "${NAME} is installed for all users. Only an administrator can remove it."
    ${EndIf}
  ${EndIf}
FunctionEnd

Section Uninstall
  !insertmacro WAIT_UNTIL_CLOSED "${PROGRAM}"
  !insertmacro WAIT_UNTIL_CLOSED "$INSTDIR\${COMMAND}.exe"
  ClearErrors
  !insertmacro DELETE_FILES
  ${If} ${Errors}
    !insertmacro FAIL ${IN_USE} "Some files in $INSTDIR are in use. Close other programs and try again."
  ${EndIf}
  !insertmacro REMOVE_EMPTY_FOLDERS

  ; The entries may belong to a copy in another folder by now.
  ReadRegStr $0 SHCTX "${APPS_KEY}" InstallLocation
  ${If} $0 == $INSTDIR
    Delete "${SHORTCUT}"
    DeleteRegKey SHCTX "${APPS_KEY}"
  ${EndIf}
  Delete "$INSTDIR\${UNINSTALLER}"
  SetOutPath $TEMP ; The working folder cannot be removed.
  RMDir $INSTDIR
  SetErrorLevel 0
SectionEnd
